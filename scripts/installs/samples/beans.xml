<beans xmlns:util="http://www.springframework.org/schema/util">
  <util:list id="ports" value-type="int"><value>80</value></util:list>
</beans>
