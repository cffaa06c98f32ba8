<?xml version="1.0" encoding="UTF-8"?>
<beans xmlns="http://www.springframework.org/schema/beans"
       xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
       xmlns:aop="http://www.springframework.org/schema/aop"
       xmlns:context="http://www.springframework.org/schema/context"
       xmlns:p="http://www.springframework.org/schema/p"
       xsi:schemaLocation="
         http://www.springframework.org/schema/beans https://www.springframework.org/schema/beans/spring-beans.xsd
         http://www.springframework.org/schema/aop https://www.springframework.org/schema/aop/spring-aop.xsd
         http://www.springframework.org/schema/context https://www.springframework.org/schema/context/spring-context.xsd">

  <context:property-placeholder location="shop.properties"/>

  <!-- A FactoryBean: "money" is the formatter that it makes. -->
  <bean id="money" class="com.example.shop.MoneyFormatFactory"
        p:locale="${shop.locale}" p:currency="${shop.currency}"/>

  <!-- A parent definition. Its children inherit the class and the prices. -->
  <bean id="carrier" class="com.example.shop.Carrier" abstract="true"
        p:base="${shipping.base}" p:per-kilo="${shipping.per-kilo:1.20}"/>
  <bean id="post" parent="carrier" p:name="Post"/>
  <bean id="courier" parent="carrier" p:name="Courier" p:base="#{post.base * 2}"/>

  <bean id="shipping" class="com.example.shop.Shipping" init-method="open" destroy-method="close">
    <constructor-arg ref="money"/>
    <constructor-arg>
      <list>
        <ref bean="post"/>
        <ref bean="courier"/>
      </list>
    </constructor-arg>
  </bean>

  <bean id="audit" class="com.example.shop.Audit"/>
  <aop:config>
    <aop:aspect ref="audit">
      <aop:around method="record" pointcut="execution(* com.example.shop.Shipping.quote(..))"/>
    </aop:aspect>
  </aop:config>
</beans>
