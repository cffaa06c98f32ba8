<beans>
  <bean id="session" class="Session" scope="request">
    <property name="user" value="#{'ada'.toUpperCase()}"/>
  </bean>
</beans>
